greeting: Hello from the config.
