set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PACKAGE_NAME arkode_extsts)
set(CPACK_PACKAGE_CONTACT "the arkode_extsts developers")
set(CPACK_PACKAGE_DESCRIPTION "The library, its headers, and its CMake and pkg-config files.")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)

set(CPACK_GENERATOR DEB)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_NAME libarkode-extsts-dev)
set(CPACK_DEBIAN_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_PACKAGE_DEPENDS libsundials-dev)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_PACKAGE_FILE_NAME arkode_extsts-${PROJECT_VERSION})
# The patterns meet absolute paths, so the checkout's own path must not match them.
string(REGEX REPLACE "[][+*?.^$()|]" "\\\\\\0" source "${PROJECT_SOURCE_DIR}")
set(CPACK_SOURCE_IGNORE_FILES "^${source}/(build[^/]*|benchmark-results|[.]git)(/|$)"
                              "/(__pycache__|[.][a-z]+_cache|_CPack_Packages)(/|$)")
include(CPack)
