# The fuzz targets. scripts/fuzz builds them with libFuzzer; any other build only replays files.
add_executable(fuzz_frontends frontends.c)
add_executable(fuzz_controller controller.c plant.o)
target_link_options(fuzz_controller PRIVATE -Wl,--wrap=plc_session_simulate)

if(PLCC_FUZZING_WITH) # The plcc of an ordinary build.
    set(compiler ${PLCC_FUZZING_WITH})
    file(GLOB_RECURSE runtime CONFIGURE_DEPENDS ../../rtlib/*.c ../../drivers/*.c ../../targets/linux/*.c)
    list(FILTER runtime EXCLUDE REGEX "/(cortex-m|entry|ge|t200|winfact|openpcs)/[^/]*$")
    add_library(runtime STATIC ${runtime})
    target_link_libraries(runtime plcc_front)
    target_sources(fuzz_frontends PRIVATE words.c)
    set(driver -fsanitize=fuzzer)
else()
    set(compiler plcc)
    set(runtime ${PROJECT_BINARY_DIR}/lib/plcc/${PLCC_HOST_TARGET}/libplc.a)
    add_library(runtime INTERFACE)
    target_link_libraries(runtime INTERFACE ${runtime})
    add_dependencies(runtime runtime-${PLCC_HOST_TARGET})
    add_library(driver OBJECT replay.c)
    target_link_libraries(driver plcc_front)
    set(driver driver)
endif()

# Through LLVM IR, since an object from -c gets the program's tables only when plcc links it.
add_custom_command(OUTPUT plant.o DEPENDS Inputs/plant.st ${compiler} VERBATIM
                   COMMAND ${compiler} -emit-llvm ${CMAKE_CURRENT_SOURCE_DIR}/Inputs/plant.st -o plant.ll
                   COMMAND ${PLCC_CLANG} -w -fno-pic -c plant.ll -o plant.o)
target_link_libraries(fuzz_frontends ${driver} plcc_front)
target_link_libraries(fuzz_controller ${driver} runtime plcc_front pthread)
set_target_properties(fuzz_frontends fuzz_controller PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
