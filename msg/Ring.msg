# A closed outline, in either direction. The first vertex need not be repeated.
Location[] vertices
