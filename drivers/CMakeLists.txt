layer(drivers USES core PACKAGES libserialport portaudio-2.0)
