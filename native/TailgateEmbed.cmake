# Lets a library that is installed or exported link tailgate::tailgate, so that its own users need nothing of Tailgate's.
#
# CMake would name tailgate::tailgate in the library's exported interface, even for a private link of a static library.
# So once the whole project is read, each such mention is replaced by plain paths and flags that hold only in the build
# tree. A static library also takes the runtime's object into its own archive.

function(_tailgate_embed_in library)
  get_target_property(items ${library} INTERFACE_LINK_LIBRARIES)
  get_target_property(type ${library} TYPE)
  set(ours "^(\\$<(LINK_ONLY|BUILD_INTERFACE):)*(tailgate::)?tailgate>*$")
  set(mentions ${items})
  list(FILTER mentions INCLUDE REGEX "${ours}")
  if(NOT mentions OR type STREQUAL "EXECUTABLE")
    return()
  endif()

  get_property(archive GLOBAL PROPERTY TAILGATE_ARCHIVE)
  get_property(runtime GLOBAL PROPERTY TAILGATE_TARGET)
  get_property(objects GLOBAL PROPERTY TAILGATE_OBJECTS)
  get_target_property(needed ${runtime} INTERFACE_LINK_LIBRARIES)
  list(FILTER items EXCLUDE REGEX "${ours}")
  list(APPEND items "$<BUILD_INTERFACE:${archive}>" ${needed})
  list(FILTER items EXCLUDE REGEX "-NOTFOUND$")
  set_property(TARGET ${library} PROPERTY INTERFACE_LINK_LIBRARIES "${items}")
  add_dependencies(${library} ${runtime})
  if(type STREQUAL "STATIC_LIBRARY")
    set_property(TARGET ${library} APPEND PROPERTY SOURCES "$<TARGET_OBJECTS:${objects}>")
  endif()

  # After a public link, the project's other targets can still use probes.
  list(FILTER mentions EXCLUDE REGEX "LINK_ONLY")
  foreach(property INCLUDE_DIRECTORIES COMPILE_DEFINITIONS COMPILE_OPTIONS)
    get_target_property(values ${runtime} INTERFACE_${property})
    if(mentions AND values)
      list(FILTER values EXCLUDE REGEX "INSTALL_INTERFACE")
      list(TRANSFORM values REPLACE "(.+)" "$<BUILD_INTERFACE:\\1>")
      set_property(TARGET ${library} APPEND PROPERTY INTERFACE_${property} ${values})
    endif()
  endforeach()
endfunction()

function(_tailgate_embed_under folder)
  get_property(libraries DIRECTORY "${folder}" PROPERTY BUILDSYSTEM_TARGETS)
  get_property(folders DIRECTORY "${folder}" PROPERTY SUBDIRECTORIES)
  foreach(library IN LISTS libraries)
    _tailgate_embed_in(${library})
  endforeach()
  foreach(each IN LISTS folders)
    _tailgate_embed_under("${each}")
  endforeach()
endfunction()

# `runtime` is the static library, `archive` is its file, and `objects` is the object library that it is made of.
function(_tailgate_embed_later runtime archive objects)
  set_property(GLOBAL PROPERTY TAILGATE_TARGET ${runtime})
  set_property(GLOBAL PROPERTY TAILGATE_ARCHIVE "${archive}")
  set_property(GLOBAL PROPERTY TAILGATE_OBJECTS ${objects})
  if(NOT CMAKE_VERSION VERSION_LESS 3.19)
    cmake_language(DEFER DIRECTORY "${CMAKE_SOURCE_DIR}" CALL _tailgate_embed_under "${CMAKE_SOURCE_DIR}")
  endif()
endfunction()
