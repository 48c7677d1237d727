"""What VOACAP found on random circuits, in a form that answers for any path. The scripts in scripts/ fit it."""
