from generated import catalogue, settings_reference

settings_reference.PAGE.write_text(settings_reference.page(), encoding="utf-8")
for path in catalogue.LOCALE.glob("*.po"):
    path.write_bytes(catalogue.updated(path))
