"""OpenStreetMap's tags, the tanker's profile, and downloading."""
