# Descriptions of a device. Like the hosted runtime, it is private to the command.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(pfb_edd STATIC ${sources})
target_link_libraries(pfb_edd PUBLIC pfb_runtime PRIVATE LibXml2::LibXml2)

find_path(JANSSON_INCLUDE_DIR jansson.h)
find_library(JANSSON_LIBRARY jansson)
if(JANSSON_INCLUDE_DIR AND JANSSON_LIBRARY)
  target_compile_definitions(pfb_edd PUBLIC PFB_HAVE_JANSSON)
  target_include_directories(pfb_edd SYSTEM PUBLIC ${JANSSON_INCLUDE_DIR})
  target_link_libraries(pfb_edd PUBLIC ${JANSSON_LIBRARY})
else()
  message(STATUS "Jansson was not found, so `pfb edd` will not write JSON")
endif()
