# NativeBuild.java runs this on a copy of the files in files.txt, with JavaCPP's output in glue/.
# PART is sdk, dealii or petsc.
cmake_minimum_required(VERSION 3.18)
project(mimflow LANGUAGES NONE)

# NativeBuild.java passes such a line on to the user. FATAL_ERROR would wrap it.
function(lack what)
  message(NOTICE "mimflow needs ${what}")
  message(FATAL_ERROR "See the line above.")
endfunction()

include(CheckLanguage)
foreach(language C CXX)
  check_language(${language})
  if(NOT CMAKE_${language}_COMPILER)
    lack("C and C++ compilers, and found none that work")
  endif()
  enable_language(${language})
endforeach()
if(NOT "cxx_std_17" IN_LIST CMAKE_CXX_COMPILE_FEATURES
   OR (CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 9))
  lack("C++17, as in g++ 9 or later, and found ${CMAKE_CXX_COMPILER_VERSION}")
endif()
if(NOT EXISTS "${JAVA_HOME}/include/jni.h")
  lack("a JDK, and ${JAVA_HOME} has no include/jni.h")
endif()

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

if(NOT PART STREQUAL "sdk")
  add_library(mimflow_signals SHARED src/signals.c)
  install(TARGETS mimflow_signals LIBRARY DESTINATION lib)
endif()

if(PART STREQUAL "petsc")
  include(petsc.cmake)
  add_bridge(mimflow_petsc Petsc)
  target_link_libraries(mimflow_petsc PkgConfig::PETSC ${PETSC_MPI})
  return()
endif()

add_bridge(mimflow Dispatch src/mimflow.cpp src/java.cpp)

if(PART STREQUAL "dealii")
  find_package(deal.II 9.4 QUIET HINTS $ENV{DEAL_II_DIR})
  if(NOT deal.II_FOUND)
    lack("deal.II 9.4 or later, on the system or in DEAL_II_DIR")
  elseif(NOT DEAL_II_WITH_UMFPACK)
    lack("a deal.II with UMFPACK, which that in ${DEAL_II_PATH} lacks")
  endif()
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
