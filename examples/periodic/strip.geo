// One wavelength of a river bed with dunes, whose ends are periodic.
Point(1) = {0, -1, 0}; Point(2) = {1, -1, 0}; Point(3) = {1, 0, 0}; Point(4) = {0, 0, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 3}; Line(4) = {1, 4};
Curve Loop(1) = {1, 2, -3, -4};
Plane Surface(1) = {1};
Transfinite Curve{1:4} = 7;
Transfinite Surface{1};
Recombine Surface{1};
Periodic Curve{2} = {4} Translate{1, 0, 0};
Physical Curve("bed") = {3};
Physical Curve("downstream") = {2};
Physical Surface("sand") = {1};
