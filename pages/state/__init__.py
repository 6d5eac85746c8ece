"""What a visitor has chosen and opened. Only `browser` calls Streamlit."""
