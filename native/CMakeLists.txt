# Defines the target tailgate::tailgate. See docs/probes.md.
cmake_minimum_required(VERSION 3.16)
project(Tailgate VERSION 1.1.0 LANGUAGES C)
include(GNUInstallDirs)

option(TAILGATE_ALIGN "Align functions, so that code layout moves timings less" ON)
option(TAILGATE_DISABLE "Remove the probes" OFF)

add_library(tailgate_objects OBJECT tailgate.c)
add_library(tailgate STATIC $<TARGET_OBJECTS:tailgate_objects>)
add_library(tailgate::tailgate ALIAS tailgate)
set_target_properties(tailgate_objects PROPERTIES
  C_STANDARD 11 POSITION_INDEPENDENT_CODE ON INTERPROCEDURAL_OPTIMIZATION OFF EXPORT_NAME objects)
# The generator expression keeps a generator with several configurations from adding a folder for each.
set_target_properties(tailgate PROPERTIES
  INTERPROCEDURAL_OPTIMIZATION OFF ARCHIVE_OUTPUT_DIRECTORY "$<1:${CMAKE_CURRENT_BINARY_DIR}>" DEBUG_POSTFIX "")
target_include_directories(tailgate_objects PRIVATE include)
target_include_directories(tailgate INTERFACE
  "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>"
  "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")

if(TAILGATE_DISABLE)
  target_compile_definitions(tailgate_objects PRIVATE TAILGATE_DISABLE)
  target_compile_definitions(tailgate INTERFACE TAILGATE_DISABLE)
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
  install(TARGETS tailgate tailgate_objects EXPORT Tailgate OBJECTS DESTINATION ${package_folder})
  install(DIRECTORY include/ TYPE INCLUDE)
  install(EXPORT Tailgate NAMESPACE tailgate:: FILE TailgateTargets.cmake DESTINATION ${package_folder})
  install(FILES TailgateEmbed.cmake DESTINATION ${package_folder})
  install(FILES TailgateInstalled.cmake DESTINATION ${package_folder} RENAME TailgateConfig.cmake)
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
else()
  include(TailgateEmbed.cmake)
  _tailgate_embed_later(tailgate "${CMAKE_CURRENT_BINARY_DIR}/libtailgate.a" tailgate_objects)
endif()
