layer(drivers USES core PACKAGES libserialport portaudio-2.0 stb)
target_link_libraries(drivers PUBLIC edf)
