# The tests copy this folder and the examples out of the checkout, and build against a copied SDK.
cmake_minimum_required(VERSION 3.18)
project(mimflow_tests C CXX)
set(CMAKE_BUILD_TYPE Release)
set(CMAKE_CXX_FLAGS_RELEASE "-O1")
set(CMAKE_CXX_STANDARD 17)
add_compile_options(-Wall -Wextra -Werror)

find_package(mimflow 0.1 REQUIRED)
find_package(Threads REQUIRED)

add_executable(c_interface c_interface.cc)
target_link_libraries(c_interface mimflow::c Threads::Threads)

if(TARGET mimflow::dealii)
  add_executable(element element.cc)
  target_link_libraries(element mimflow::dealii)
endif()
