// A vertical section from a well's bore to 5 km; x is the radius. Mesh it with: gmsh -2 section.geo
Point(1) = {0.1, 0, 0};
Point(2) = {5000, 0, 0};
Point(3) = {5000, 20, 0};
Point(4) = {0.1, 20, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {4, 3};
Line(4) = {1, 4};
Curve Loop(1) = {1, 2, -3, -4};
Plane Surface(1) = {1};

// Each cell is about twice as long as the one before.
Transfinite Curve{1, 3} = 18 Using Progression 1.9;
Transfinite Curve{2, 4} = 2;
Transfinite Surface{1};
Recombine Surface{1};

Physical Curve("screen") = {4};
Physical Curve("far") = {2};
Physical Surface("aquifer") = {1};
