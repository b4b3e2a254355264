"""The rules of an artefact's journey: custody, planning and forecast."""
