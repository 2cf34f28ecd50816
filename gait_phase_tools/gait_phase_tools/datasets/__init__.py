"""The public recordings behind the shipped models and the quoted figures: where they are, and how to get them."""
