"""RateCount as an app of Home Assistant OS.

This process stays root, and alone can read the site's key. It runs the service and a broker for the sensors,
each under its own user, and stands between Home Assistant's ingress and the page.
"""
