"""What is true: the relational core, and the rules of each calculus."""
