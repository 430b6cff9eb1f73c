"""The networks' optimizer, and applying one."""
