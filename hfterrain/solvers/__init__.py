"""The one way from a site to fields: it picks the engine, pulls the ground and shares out the work."""
