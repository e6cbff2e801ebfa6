"""The Streamlit side: session state, controls, and drawing results."""
