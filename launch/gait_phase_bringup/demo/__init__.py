"""`make demo`: a real walk and a simulated one through the nodes, shown live and then scored."""
