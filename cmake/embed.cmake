# Writes FILES to OUTPUT as rows of a C table: the path, the bytes and their count.
set(rows "")
foreach(path ${FILES})
    file(READ ${path} bytes HEX)
    file(SIZE ${path} size)
    string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
    string(APPEND rows "{\"${path}\", {\"${bytes}\", ${size}}},\n")
endforeach()
file(WRITE ${OUTPUT} "${rows}")
