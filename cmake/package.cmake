# What is installed beside the compiler and its runtimes, and the packages that CPack makes of it all.
include(CMakePackageConfigHelpers)

# Also in the build tree, so that a project can use plcc without installing it.
set(package ${PROJECT_BINARY_DIR}/lib/cmake/plcc)
configure_file(cmake/plccConfig.cmake ${package}/plccConfig.cmake COPYONLY)
write_basic_package_version_file(${package}/plccConfigVersion.cmake COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(DIRECTORY ${package} DESTINATION lib/cmake)

configure_file(scripts/run-on ${PROJECT_BINARY_DIR}/bin/plcc-run COPYONLY)
install(PROGRAMS scripts/run-on DESTINATION bin RENAME plcc-run)
install(FILES cli/completion.bash DESTINATION share/bash-completion/completions RENAME plcc)
install(FILES docs/plcc.1 DESTINATION share/man/man1)
install(DIRECTORY docs examples DESTINATION share/doc/plcc PATTERN plcc.1 EXCLUDE)
install(FILES README.md DESTINATION share/doc/plcc)
# For a user's own board, port layer or driver.
install(DIRECTORY rtlib targets DESTINATION include/plcc FILES_MATCHING PATTERN *.h)

set(CPACK_GENERATOR DEB TGZ)
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Cross-compiler for PLC programs")
set(CPACK_PACKAGE_DESCRIPTION "Compiles IEC 61131-3 and vendor dialects to controllers for x86, ARM Linux and Cortex-M.")
set(CPACK_PACKAGE_CONTACT "The plcc project")
set(CPACK_STRIP_FILES ON)
set(CPACK_THREADS 0)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
string(REGEX MATCH "^[0-9]+" llvm_major ${LLVM_VERSION})
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libc6, libstdc++6, zlib1g, libzstd1, lld-${llvm_major}")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gdb-multiarch, qemu-user, qemu-system-arm")
include(CPack)
