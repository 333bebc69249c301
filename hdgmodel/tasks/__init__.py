"""What is built from several solves, or stands beside them."""
