"""A study's tables together: loading, changing and checking them, and what their files held."""
