"""What each kind of analysis is asked, and what it answers."""
