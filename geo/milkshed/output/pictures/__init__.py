"""A scene as a PNG, PDF or SVG picture, drawn by matplotlib."""
