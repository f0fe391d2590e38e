"""Sources, wire decoders, clock fitting and the recorder."""
