"""Results for people and programs: the terminal report, JSON, flow tables and the HTML page."""
