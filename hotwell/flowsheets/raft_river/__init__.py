"""The two plants of the Raft River design study, with its cost rules."""
