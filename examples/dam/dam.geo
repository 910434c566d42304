// Sand under a dam, with a sheet pile and a clay lens; in metres. Mesh it with: gmsh -2 dam.geo
Point(1) = {-36, -22, 0, 7};
Point(2) = {36, -22, 0, 7};
Point(3) = {36, 0, 0, 5};
Point(4) = {10, 0, 0, 0.6};    // the dam's toe
Point(5) = {10, -1.5, 0, 0.8};
Point(6) = {-6, -1.5, 0, 2};   // the head of the pile
Point(7) = {-10, -1.5, 0, 1};
Point(8) = {-10, 0, 0, 1};     // the dam's heel
Point(9) = {-36, 0, 0, 5};
For i In {1:9}
  Line(i) = {i, i % 9 + 1};
EndFor
Point(10) = {-6, -11, 0, 0.5};
Line(10) = {6, 10};

Point(11) = {11, -11, 0};
Point(12) = {19, -11, 0, 1.5};
Point(13) = {11, -8.5, 0, 3};
Point(14) = {3, -11, 0, 1.5};
Point(15) = {11, -13.5, 0, 3};
For i In {0:3}
  Ellipse(11 + i) = {12 + i, 11, 12, 12 + (i + 1) % 4};
EndFor

Curve Loop(1) = {1:9};
Curve Loop(2) = {11:14};
Plane Surface(1) = {1, 2};
Plane Surface(2) = {2};
Curve{10} In Surface{1};

Mesh.RecombineAll = 1;
Mesh.SubdivisionAlgorithm = 1;  // quadrilaterals only
Mesh.ElementOrder = 2;

Physical Curve("reservoir") = {8};
Physical Curve("tailwater") = {3};
Physical Curve("pile") = {10};
Physical Surface("sand") = {1};
Physical Surface("clay") = {2};
