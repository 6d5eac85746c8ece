"""From the bytes of a file to its text: archives, encodings and signatures."""
