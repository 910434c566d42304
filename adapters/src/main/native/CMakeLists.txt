# NativeBuild.java runs this on a copy of the files in files.txt, with JavaCPP's output in glue/.
# PART is sdk, dealii or petsc.
cmake_minimum_required(VERSION 3.18)
project(mimflow LANGUAGES C CXX)

set(CMAKE_BUILD_TYPE Release)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_INSTALL_RPATH "$ORIGIN")
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
string(TOLOWER "${CMAKE_SYSTEM_NAME}" system)
include_directories(include src "${JAVA_HOME}/include" "${JAVA_HOME}/include/${system}")
find_package(Threads REQUIRED)

function(add_bridge name glue)
  add_library(${name} SHARED glue/jnijavacpp.cpp glue/jni${glue}.cpp ${ARGN})
  target_link_libraries(${name} Threads::Threads ${CMAKE_DL_LIBS})
  # Each library has its own copy of JavaCPP's functions, and must initialise that one.
  target_link_options(${name} PRIVATE LINKER:-Bsymbolic)
  set_source_files_properties(glue/jnijavacpp.cpp glue/jni${glue}.cpp PROPERTIES COMPILE_OPTIONS -w)
  install(TARGETS ${name} LIBRARY DESTINATION lib)
endfunction()

if(PART STREQUAL "petsc")
  find_package(PkgConfig REQUIRED)
  find_package(MPI REQUIRED COMPONENTS C)
  if(DEFINED ENV{PETSC_DIR})
    set(ENV{PKG_CONFIG_PATH} "$ENV{PETSC_DIR}/$ENV{PETSC_ARCH}/lib/pkgconfig:$ENV{PKG_CONFIG_PATH}")
  endif()
  pkg_search_module(PETSC REQUIRED IMPORTED_TARGET PETSc petsc)
  add_bridge(mimflow_petsc Petsc)
  target_link_libraries(mimflow_petsc PkgConfig::PETSC MPI::MPI_C)
  return()
endif()

add_bridge(mimflow Dispatch src/mimflow.cpp src/java.cpp)

if(PART STREQUAL "dealii")
  find_package(deal.II 9.4 REQUIRED HINTS $ENV{DEAL_II_DIR})
  add_bridge(mimflow_dealii Dealii)
  deal_ii_setup_target(mimflow_dealii RELEASE)
  target_link_libraries(mimflow_dealii mimflow)
  return()
endif()

include(CMakePackageConfigHelpers)
write_basic_package_version_file(mimflow-config-version.cmake
  VERSION ${VERSION} COMPATIBILITY AnyNewerVersion)
install(FILES mimflow-config.cmake ${PROJECT_BINARY_DIR}/mimflow-config-version.cmake
  DESTINATION lib/cmake/mimflow)
install(DIRECTORY include DESTINATION .)
install(DIRECTORY python DESTINATION share/mimflow)
