"""Works out the packet of an unknown sensor from a few seconds of its bytes."""
