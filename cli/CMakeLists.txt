file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/cli/main.c$")
add_library(pfb_cli STATIC ${sources})
target_link_libraries(pfb_cli PUBLIC pfb_runtime)

add_executable(pfb_command main.c)
target_link_libraries(pfb_command PRIVATE pfb_cli)
set_target_properties(pfb_command PROPERTIES
  OUTPUT_NAME pfb RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(PFB_INSTALL)
  install(TARGETS pfb_command)
endif()
