// A 4 x 3 m plate: the mesh that `slabfem new mesh` writes.
// gmsh -2 sample-plate.geo -o ../fem/slabfem/structures/mesh/sample-plate.msh
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 4, 3};
Transfinite Curve{1, 3} = 13;
Transfinite Curve{2, 4} = 9;
Transfinite Surface{1};
Recombine Surface{1};
Physical Surface("slab") = {1};
Physical Curve("edges") = {1, 2, 3, 4};
Mesh.MshFileVersion = 4.1;
