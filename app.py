"""`streamlit run app.py`

The main script lives in the package: beside a `pages` folder, Streamlit would discover pages by itself
and break links to them on a cold server.
"""

from pathlib import Path

import streamlit as st

import rpa_app
from rpa_app.dashboard.server import lifespan, stay_offline

stay_offline()
app = st.App(Path(rpa_app.__file__).parent / "main.py", lifespan=lifespan)
