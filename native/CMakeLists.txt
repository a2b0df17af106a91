# Defines the target tailgate::tailgate. See docs/probes.md.
cmake_minimum_required(VERSION 3.16)
project(Tailgate VERSION 1.1.0 LANGUAGES C)
include(GNUInstallDirs)

option(TAILGATE_ALIGN "Align functions, so that code layout moves timings less" ON)
option(TAILGATE_DISABLE "Remove the probes" OFF)

add_library(tailgate STATIC tailgate.c)
add_library(tailgate::tailgate ALIAS tailgate)
set_target_properties(tailgate PROPERTIES C_STANDARD 11 POSITION_INDEPENDENT_CODE ON INTERPROCEDURAL_OPTIMIZATION OFF)
target_include_directories(tailgate PUBLIC
  "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>"
  "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")

if(TAILGATE_DISABLE)
  target_compile_definitions(tailgate PUBLIC TAILGATE_DISABLE)
elseif(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  target_link_libraries(tailgate INTERFACE -pthread)
  if("$ENV{TAILGATE_CFLAGS}" MATCHES "-DTAILGATE_NO_PATCH")
    target_compile_definitions(tailgate INTERFACE TAILGATE_NO_PATCH)
  endif()
  # When Tailgate runs the build, measure.align must be on too. TAILGATE_CFLAGS shows whether it is.
  if(TAILGATE_ALIGN AND (NOT DEFINED ENV{TAILGATE_CFLAGS} OR "$ENV{TAILGATE_CFLAGS}" MATCHES "-falign-functions"))
    target_compile_options(tailgate INTERFACE $<$<COMPILE_LANGUAGE:C,CXX>:-falign-functions=64>)
  endif()
endif()

# Inside another project, Tailgate adds nothing to what that project installs.
if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  include(CMakePackageConfigHelpers)
  set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Tailgate)
  install(TARGETS tailgate EXPORT Tailgate)
  install(DIRECTORY include/ TYPE INCLUDE)
  install(EXPORT Tailgate NAMESPACE tailgate:: FILE TailgateConfig.cmake DESTINATION ${package_folder})
  write_basic_package_version_file(TailgateConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
  install(FILES ${PROJECT_BINARY_DIR}/TailgateConfigVersion.cmake DESTINATION ${package_folder})

  # The include path is relative to the .pc file, so that `cmake --install --prefix` works too.
  file(RELATIVE_PATH pc_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  set(pc_flags)
  if(TAILGATE_DISABLE)
    set(pc_flags -DTAILGATE_DISABLE)
  elseif(TAILGATE_ALIGN)
    set(pc_flags -falign-functions=64)
  endif()
  configure_file(tailgate.pc.in tailgate.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/tailgate.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endif()
