"""A wearer with a prosthetic knee and ankle, in MuJoCo. Only commands move those two joints."""
