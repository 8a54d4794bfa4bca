layer(analysis)
