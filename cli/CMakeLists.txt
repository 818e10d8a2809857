file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/cli/main.c$")
add_library(pfb_cli STATIC ${sources})
target_link_libraries(pfb_cli PUBLIC pfb_runtime)
