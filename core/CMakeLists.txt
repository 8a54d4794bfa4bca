layer(core PACKAGES fmt yaml-cpp libzmq sqlite3 sndfile libsodium zlib libsystemd)
set_source_files_properties(installation.cpp PROPERTIES COMPILE_DEFINITIONS
  "CAPNOLAB_VERSION=\"${PROJECT_VERSION}\";CAPNOLAB_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\"")
