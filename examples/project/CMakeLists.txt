cmake_minimum_required(VERSION 3.21)
project(station C)
find_package(plcc REQUIRED)
enable_testing()

add_custom_command(OUTPUT median.h DEPENDS median.st VERBATIM
                   COMMAND plcc::plcc -fsyntax-only --emit-header=median.h ${PROJECT_SOURCE_DIR}/median.st)
add_library(median STATIC c/median.c median.h)
target_include_directories(median PRIVATE ${PROJECT_BINARY_DIR})

plcc_add_library(pumps SOURCES lib/types.st lib/pump.st lib/scale.st INCLUDE_DIRECTORIES lib OPTIONS -Wall)
plcc_add_program(station SOURCES station.st LIBRARIES pumps median OPTIONS -Wall)
plcc_add_scenario(station station.scn)
