layer(agents USES core analysis drivers)
