# Is installed as TailgateConfig.cmake, and lets find_package(Tailgate) find the installed runtime.
if(NOT TARGET tailgate::tailgate)
  include("${CMAKE_CURRENT_LIST_DIR}/TailgateTargets.cmake")
  include("${CMAKE_CURRENT_LIST_DIR}/TailgateEmbed.cmake")
  set_target_properties(tailgate::tailgate tailgate::objects PROPERTIES IMPORTED_GLOBAL ON)
  get_target_property(_tailgate_archive tailgate::tailgate LOCATION)
  _tailgate_embed_later(tailgate::tailgate "${_tailgate_archive}" tailgate::objects)
endif()
