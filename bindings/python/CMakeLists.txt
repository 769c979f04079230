# The wheel holds the library inside the package, as one file: a wheel cannot hold symbolic links.
install(FILES "$<TARGET_FILE:volsmile>" DESTINATION volsmile
        RENAME "libvolsmile${CMAKE_SHARED_LIBRARY_SUFFIX}" COMPONENT python)
