// An eighth of a spherical shell of radii 1 and 2. Mesh it with: gmsh -3 shell.geo
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 2, 0, Pi/2, Pi/2};
Sphere(2) = {0, 0, 0, 1};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};

Mesh.MeshSizeMin = 0.6;
Mesh.MeshSizeMax = 0.6;
Mesh.SubdivisionAlgorithm = 2;  // hexahedra only
Mesh.ElementOrder = 2;
Mesh.Binary = 1;

inner() = Surface In BoundingBox{-0.1, -0.1, -0.1, 1.1, 1.1, 1.1};
outer() = Abs(Boundary{Volume{3};});
outer() -= {inner(), Surface In BoundingBox{-3, -3, -0.1, 3, 3, 0.1}};
outer() -= {Surface In BoundingBox{-3, -0.1, -3, 3, 0.1, 3}, Surface In BoundingBox{-0.1, -3, -3, 0.1, 3, 3}};
Physical Surface("inner") = {inner()};
Physical Surface("outer") = {outer()};
Physical Volume("rock") = {3};
