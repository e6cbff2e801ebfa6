"""The least that a Streamlit page with three small charts can be."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

st.set_page_config(layout="wide")
phase, x = st.sidebar.slider("Phase", 0, 1_000, 500), np.linspace(0, 10, 200)
for index, column in enumerate(st.columns(3)):
    lines = [go.Scatter(x=x, y=np.sin(x + phase + index + line)) for line in range(3)]
    column.plotly_chart(go.Figure(lines, {"height": 330}))
