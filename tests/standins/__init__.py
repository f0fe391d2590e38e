"""Stand-ins for the instruments, below the unmodified nidaqmx, bleak and pyserial."""
