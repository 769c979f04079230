# Only files named avx2.c and avx512.c get wider instructions, so the rest runs on any processor.
set(avx2_options -mavx2 -mfma)
set(avx512_options -mavx512f -mavx512dq -mfma)
foreach(source ${sources})
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$" AND source MATCHES "/(avx2|avx512)\\.c$")
    set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS "${${CMAKE_MATCH_1}_options}")
  endif()
endforeach()
