// A dam 20 m high with a central core and a toe drain. Mesh it with: gmsh -2 dam.geo
size = 4.5;
Point(1) = {0, 0, 0, size};
Point(2) = {45, 0, 0, size};
Point(3) = {61, 0, 0, size};
Point(4) = {84, 0, 0, size};
Point(5) = {96, 0, 0, size};
Point(6) = {88, 4, 0, size};
Point(7) = {56, 20, 0, size};
Point(8) = {50, 20, 0, size};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 5};
Line(5) = {5, 6};
Line(6) = {6, 7};
Line(7) = {7, 8};
Line(8) = {8, 1};
Line(9) = {2, 8};
Line(10) = {3, 7};
Line(11) = {4, 6};
Curve Loop(1) = {1, 9, 8};
Curve Loop(2) = {2, 10, 7, -9};
Curve Loop(3) = {3, 11, 6, -10};
Curve Loop(4) = {4, 5, -11};
For zone In {1:4}
  Plane Surface(zone) = {zone};
EndFor
Mesh.RecombineAll = 1;
Mesh.SubdivisionAlgorithm = 1;
Physical Surface("shell") = {1, 3};
Physical Surface("core") = {2};
Physical Surface("toe drain") = {4};
Physical Curve("upstream") = {8};
Physical Curve("downstream") = {5, 6};
