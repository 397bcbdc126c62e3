# Finds LLVM 19 or later, and defines the target `llvm`. It is linked statically, which makes plcc start faster.
find_program(LLVM_CONFIG NAMES llvm-config-19 llvm-config-20 llvm-config-21 llvm-config REQUIRED)

function(ask_llvm result)
    execute_process(COMMAND ${LLVM_CONFIG} ${ARGN} OUTPUT_VARIABLE answer OUTPUT_STRIP_TRAILING_WHITESPACE
                    COMMAND_ERROR_IS_FATAL ANY)
    set(${result} "${answer}" PARENT_SCOPE)
endfunction()

ask_llvm(LLVM_VERSION --version)
if(LLVM_VERSION VERSION_LESS 19)
    message(FATAL_ERROR "plcc needs LLVM 19 or later; ${LLVM_CONFIG} is ${LLVM_VERSION}")
endif()
ask_llvm(LLVM_BINDIR --bindir)
ask_llvm(LLVM_INCLUDEDIR --includedir)
ask_llvm(LLVM_PREFIX --prefix)
ask_llvm(llvm_libraries --link-static --libfiles core analysis passes object x86 arm aarch64)
ask_llvm(llvm_system_libraries --link-static --system-libs)
separate_arguments(llvm_libraries)
separate_arguments(llvm_system_libraries)
list(FILTER llvm_system_libraries EXCLUDE REGEX "z3|xml2") # Named, but never called by these components.

add_library(llvm INTERFACE)
target_include_directories(llvm SYSTEM INTERFACE ${LLVM_INCLUDEDIR})
target_link_libraries(llvm INTERFACE ${llvm_libraries} ${llvm_system_libraries} stdc++)

find_program(PLCC_CLANG clang PATHS ${LLVM_BINDIR} NO_DEFAULT_PATH REQUIRED)
find_program(PLCC_LLD ld.lld PATHS ${LLVM_BINDIR} NO_DEFAULT_PATH REQUIRED)
