# Gives mimflow::c, and mimflow::dealii where deal.II is installed. The SDK may be moved.
get_filename_component(_mimflow_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

if(NOT TARGET mimflow::c)
  add_library(mimflow::c SHARED IMPORTED)
  set_target_properties(mimflow::c PROPERTIES
    IMPORTED_LOCATION "${_mimflow_prefix}/lib/libmimflow.so"
    INTERFACE_INCLUDE_DIRECTORIES "${_mimflow_prefix}/include")
endif()

get_property(_mimflow_languages GLOBAL PROPERTY ENABLED_LANGUAGES)
if(NOT deal.II_FOUND AND "CXX" IN_LIST _mimflow_languages)
  find_package(deal.II 9.4 QUIET HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
endif()

# The adapter is headers alone, so it suits whichever build of deal.II the program uses.
if(deal.II_FOUND AND NOT TARGET mimflow::dealii)
  if(NOT DEAL_II_TARGET_CONFIG_INCLUDED)
    include(${DEAL_II_TARGET_CONFIG})
    set(DEAL_II_TARGET_CONFIG_INCLUDED TRUE)
  endif()
  set(_mimflow_build RELEASE)
  if(DEAL_II_BUILD_TYPE STREQUAL "Debug"
     OR (CMAKE_BUILD_TYPE STREQUAL "Debug" AND DEAL_II_BUILD_TYPE MATCHES "Debug"))
    set(_mimflow_build DEBUG)
  endif()
  add_library(mimflow::dealii INTERFACE IMPORTED)
  set_target_properties(mimflow::dealii PROPERTIES
    INTERFACE_COMPILE_FEATURES cxx_std_17
    INTERFACE_COMPILE_DEFINITIONS
      "${DEAL_II_USER_DEFINITIONS};${DEAL_II_USER_DEFINITIONS_${_mimflow_build}}"
    INTERFACE_INCLUDE_DIRECTORIES "${DEAL_II_INCLUDE_DIRS}"
    INTERFACE_LINK_LIBRARIES "mimflow::c;${DEAL_II_TARGET_${_mimflow_build}}")
endif()

foreach(_mimflow_component IN LISTS mimflow_FIND_COMPONENTS)
  if(mimflow_FIND_REQUIRED_${_mimflow_component} AND NOT TARGET mimflow::${_mimflow_component})
    set(mimflow_FOUND FALSE)
    set(mimflow_NOT_FOUND_MESSAGE
      "there is no mimflow::${_mimflow_component}; for dealii, install deal.II 9.4 or later (libdeal.ii-dev) or set DEAL_II_DIR")
  endif()
endforeach()
