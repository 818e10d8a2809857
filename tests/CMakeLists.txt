find_package(PkgConfig REQUIRED)
pkg_check_modules(CUnit REQUIRED IMPORTED_TARGET cunit)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(pfb_test_support STATIC ${support_sources})
target_link_libraries(pfb_test_support PUBLIC pfb_cli PkgConfig::CUnit)

# Each file in unit/ is one program.
file(GLOB unit_sources CONFIGURE_DEPENDS unit/test_*.c)
foreach(source IN LISTS unit_sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE pfb_test_support)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES LABELS unit TIMEOUT 300)
endforeach()
