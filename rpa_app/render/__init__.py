"""Blocks drawn as Plotly charts, pictures, HTML or plain text."""
