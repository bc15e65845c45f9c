"""Between missions and the search: jobs and vehicles to arrays, and orders of visits to routes."""
