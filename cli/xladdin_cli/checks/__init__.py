"""What `xladdin doctor` looks at. The checks only read: none changes a file or a setting."""
