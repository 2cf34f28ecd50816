"""A walker whose movement is prescribed, and whose signals are its derivatives."""
