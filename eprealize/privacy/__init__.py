"""What a release gives away: predicted from the release alone, or measured on samples."""
