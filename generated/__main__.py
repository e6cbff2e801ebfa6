from generated import catalogue, settings

settings.PAGE.write_text(settings.page(), encoding="utf-8")
for path in catalogue.LOCALE.glob("*.po"):
    path.write_bytes(catalogue.updated(path))
