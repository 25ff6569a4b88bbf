"""The published planning methods, and the exact oracle for tiny days."""
