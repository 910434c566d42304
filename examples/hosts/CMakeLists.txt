# cmake -S examples/hosts -B build -DCMAKE_PREFIX_PATH=$PWD/adapters/target/sdk
# cmake --build build
cmake_minimum_required(VERSION 3.18)
project(mimflow_hosts C CXX)
set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)

find_package(mimflow REQUIRED)

add_executable(tour tour.c)
target_link_libraries(tour mimflow::c)

if(TARGET mimflow::dealii)
  add_executable(mixed_poisson mixed_poisson.cc)
  target_link_libraries(mixed_poisson mimflow::dealii)
endif()
