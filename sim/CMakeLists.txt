layer(sim USES core)
